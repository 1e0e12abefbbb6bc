/* Private to lab/report: the files of assets/, joined and built into the program. */
#pragma once

extern const char report_page_markup[], report_page_style[], report_page_script[];
extern const char report_index_style[], report_index_script[];

#include "lab/report/assets.h"

#define FILE_OF(name) ".incbin \"" ASSET_DIR name "\"\n"
#define STRING(symbol, files)                                                                                  \
	__asm__(".pushsection .rodata\n.globl " #symbol "\n.hidden " #symbol "\n" #symbol ":\n" files          \
		".byte 0\n.popsection")

/* clang-format off */
STRING(report_page_markup, FILE_OF("page.html"));
STRING(report_page_style, FILE_OF("base.css") FILE_OF("page.css"));
STRING(report_page_script, FILE_OF("theme.js") FILE_OF("dom.js") FILE_OF("fields.js") FILE_OF("explain.js")
			   FILE_OF("compare.js") FILE_OF("ladder.js") FILE_OF("detail.js") FILE_OF("page.js"));
STRING(report_index_style, FILE_OF("base.css") FILE_OF("index.css"));
STRING(report_index_script, FILE_OF("theme.js") FILE_OF("index.js"));
/* clang-format on */

# The assembler embeds the files of the report pages, and the compiler does not know to watch them.
file(GLOB report_assets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lab/report/assets/*)
set_source_files_properties(lab/report/assets.c PROPERTIES
                            OBJECT_DEPENDS "${report_assets}"
                            COMPILE_DEFINITIONS ASSET_DIR="${PROJECT_SOURCE_DIR}/lab/report/assets/")

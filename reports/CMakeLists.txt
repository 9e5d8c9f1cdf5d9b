pkg_check_modules(PANGOCAIRO REQUIRED IMPORTED_TARGET pangocairo cairo-pdf cairo-svg)
pkg_check_modules(XLSXWRITER REQUIRED IMPORTED_TARGET xlsxwriter)

file(GLOB parts CONFIGURE_DEPENDS */*.c)
lcd_library(reports USES db LINKS PkgConfig::PANGOCAIRO PkgConfig::XLSXWRITER SOURCES ${parts})
file(GLOB assets CONFIGURE_DEPENDS assets/*)
lcd_embed(lcd_reports REPORT_ASSETS ${assets})

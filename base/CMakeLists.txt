pkg_check_modules(YAML REQUIRED IMPORTED_TARGET GLOBAL yaml-0.1)
lcd_library(base LINKS PkgConfig::GLIB PkgConfig::YAML csv m)
target_compile_definitions(lcd_base PUBLIC LCD_VERSION="${PROJECT_VERSION}")

lcd_library(base LINKS PkgConfig::GLIB m)
target_compile_definitions(lcd_base PUBLIC LCD_VERSION="${PROJECT_VERSION}")

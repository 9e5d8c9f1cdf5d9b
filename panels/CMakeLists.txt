lcd_library(panels USES base LINKS PkgConfig::JANSSON)
file(GLOB definitions CONFIGURE_DEPENDS definitions/*.yaml)
lcd_embed(lcd_panels BUILT_IN_DEFINITIONS ${definitions})

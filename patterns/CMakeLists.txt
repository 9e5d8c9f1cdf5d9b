lcd_library(patterns USES panels)

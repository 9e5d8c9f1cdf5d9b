lcd_library(panels USES base)

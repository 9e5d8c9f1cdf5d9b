lcd_tests(lcd_panels)

lcd_tests(lcd_base)

lcd_tests(lcd_inspect)

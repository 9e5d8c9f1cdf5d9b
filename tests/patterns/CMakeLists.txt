lcd_tests(lcd_patterns)

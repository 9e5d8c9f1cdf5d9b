lcd_tests(lcd_reports)

lcd_tests(lcd_imaging)

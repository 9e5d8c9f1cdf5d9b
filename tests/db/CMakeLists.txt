lcd_tests(lcd_db)

pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.37)

lcd_library(db USES inspect LINKS PkgConfig::SQLITE)
file(GLOB migrations CONFIGURE_DEPENDS migrations/*.sql)
lcd_embed(lcd_db DB_MIGRATIONS ${migrations})
file(GLOB statements CONFIGURE_DEPENDS statements/*.sql)
lcd_embed(lcd_db DB_STATEMENTS ${statements})
# For locks that belong to an open file, not to a whole process.
set_source_files_properties(store.c PROPERTIES COMPILE_DEFINITIONS _GNU_SOURCE)

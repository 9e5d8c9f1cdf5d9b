// An export as an Excel workbook. Text is written as text, so it is never a number or a formula.
#pragma once

#include "reports/export.h"

bool xlsx_export(Export *job, const char *path, GError **error);

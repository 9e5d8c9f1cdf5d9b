// A study for people and for programs (docs/qualification.md describes the JSON).
#pragma once

#include "station/qualify/study.h"

void study_print_text(const Study *study);
void study_print_json(const Study *study);

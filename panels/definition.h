// The readers of a definition's sections. Only panels/ uses them; errors stick to the document.
#pragma once

#include "base/document.h"
#include "panels/panel.h"

// Reads {min, typ, max, provisional, assumed}. An absent node gives no limits.
Limits read_limits(Node *node);

// Each needs `panel->geometry`.
void read_electrical(Node *root, Panel *panel);
void read_standard(Node *section, Panel *panel);

LotScheme *read_lot_scheme(Node *section);

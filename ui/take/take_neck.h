/* The instrument as far as a take has covered it. */
#pragma once

#include "ui/model/state.h"
#include "ui/take/guide.h"

/* A click on a note redoes it. */
void take_neck_show(Ui *ui, Box box, const Guide *guide, const Neck *neck);

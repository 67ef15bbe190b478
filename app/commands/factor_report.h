/* What the factor command prints. */
#pragma once

#include <jansson.h>

#include "engine/fitting/body/factoring.h"

void factor_report_print(const Factoring *body);

json_t *factor_report_json(const Factoring *body, const FactorOptions *options);

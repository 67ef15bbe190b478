#pragma once

#include "ui/model/host.h"

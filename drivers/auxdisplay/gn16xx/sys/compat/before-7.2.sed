# SPDX-License-Identifier: GPL-2.0

# A device attribute's two functions are not in unions yet.
s/\.__bindgen_anon_[12]\.(show|store)\b/.\1/

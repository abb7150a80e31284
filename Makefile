# SPDX-License-Identifier: GPL-2.0
#
# The entry points. Kbuild reads the file of that name instead of this one.

CHIP ?= gn1628
DIST ?= .

# Not every shell expands a tilde after an equals sign.
home = $(if $(filter ~ ~/%,$(firstword $1)),$(HOME)$(patsubst ~%,%,$1),$1)
dist := $(call home,$(DIST))
kdir := $(call home,$(KDIR))
crate-src := $(call home,$(CRATE_SRC))

in-root := scripts/in-root
tool-arch := $(or $(ARCH),arm64)
tool-root := $(if $(filter host,$(tool-arch)),,$(in-root) --writable)
overlays := $(sort $(basename $(notdir $(wildcard dt-bindings/overlays/*.dtso))))
version = $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

.PHONY: help modules modules_install clean dist patches deb tool tool-deb install-debs demo test \
	test-all test-cores bench soak recording format
.DEFAULT_GOAL := $(if $(KDIR),modules,help)

define usage
sudo make install-debs on a board: get the tools, make the packages of the driver and of gn16xxctl,
                       and install them; takes CRATE_SRC
make KDIR=<dir>        build gn16xx.ko for that built kernel tree or those headers; takes ARCH, LLVM,
                       CROSS_COMPILE, CC and, for debug output, CONFIG_GN16XX_DEBUG=y
  ... CRATE_SRC=<src>  the source of Linux 7.3, as a directory or a tarball; a clone otherwise
                       downloads it once. `dist` and `deb` take this too.
  ... modules_install  install it; takes INSTALL_MOD_PATH
  ... clean            remove what that built
make dist              pack the source as a tarball, in DIST or here
make patches           write the driver as patches for Linux 7.3, in DIST/series; takes KDIR
make deb               pack the driver for DKMS, in DIST or here
  ... KDIR=<dir>       pack the module ready built for that one kernel instead
make tool              build ./gn16xxctl, static for arm64, or for ARCH=arm, armv6 or x86_64
  ... ARCH=host        for this machine, with its own cargo and no other toolchain
make tool-deb          pack that for Debian, with its manual, its systemd units and its udev rule, in DIST or here
make demo              boot the driver in QEMU with an emulated panel
  ... CHIP=<name>      for that chip or ready overlay
  ... OVERLAY=<file>   for the panel that your own overlay describes
  ... FILES=<dir>      with your own scripts, and with Python and Bash
make test              run the driver's tests and the linters; ONLY=<word> picks jobs by name
make test-all          also test more kernels and CPUs, the patches and the packages; takes ONLY
make test-cores        show the kernel bugs that patches/ fixes, and run the driver on the fixed cores
make bench             print the bus's clocks and times
make soak              do 250 rebinds, 30 reloads and 200,000 writes under KASAN
make recording         record the demo again for the manual
make format            format the Rust code

CHIP is the name of any chip in Documentation/chips.md, or one of: $(overlays)

From `tool` on, each builds the toolchain and kernels that it needs once, in ~/.cache/gn16xx or
GN16XX_CACHE. Without KDIR, `patches` takes the kernel's source from there.
endef

help:
	@:$(info $(usage))

modules modules_install clean:
	$(if $(KDIR),,$(error name the kernel's build directory with KDIR=<dir>))
	@+compat/make $@ '$(kdir)' '$(crate-src)' $(foreach v,RUSTC BINDGEN,$(if $($v),$v='$($v)'))

dist:
	@scripts/dist gn16xx-$(version) '$(dist)' '$(crate-src)'

patches:
	@linux=$(if $(KDIR),'$(kdir)',$$($(in-root) scripts/unpack-linux)) && \
		scripts/series/write "$$linux" '$(dist)/series'

deb:
	@$(if $(KDIR),+)packaging/debian/pack gn16xx-$(if $(KDIR),modules,dkms) $(version) '$(dist)' '$(crate-src)' '$(kdir)'

tool:
	@$(tool-root) scripts/build-tool . '$(tool-arch)'

tool-deb:
	@packaging/debian/pack gn16xxctl $(version) '$(dist)' '$(tool-arch)'

install-debs:
	@packaging/debian/install-debs '$(crate-src)'

# The names reach the shell as variables, so that a quote in one stays text.
demo: export demo_overlay = $(call home,$(value OVERLAY))
demo: export demo_files = $(call home,$(value FILES))
demo: export demo_chip = $(value CHIP)
demo: export GN16XX_STEPS = $(shell sed 's/[[:space:]]*\#.*//' scripts/demo-steps)
demo:
	@$(in-root) $(if $(value FILES),--directory "$$demo_files") \
		$(if $(value OVERLAY),--file "$$demo_overlay" scripts/demo overlay,scripts/demo chip "$$demo_chip")

test:
	@$(in-root) scripts/test '$(ONLY)'

test-all:
	@$(in-root) scripts/test --all '$(ONLY)'

test-cores:
	@$(in-root) scripts/test cores

bench:
	@$(in-root) scripts/run plain+stripped bench

soak:
	@$(in-root) scripts/run checked --real-time --slow-time 4 soak 250 30 200000

recording:
	@$(in-root) --writable sh -c 'scripts/test recording && cp /cache/demo.svg Documentation/images'

format:
	@$(in-root) --writable scripts/lint format

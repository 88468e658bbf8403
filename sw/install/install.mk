# The shared library, the man page, installation and the source tarball.

PREFIX ?= /usr/local
STAGE = $(DESTDIR)$(PREFIX)
SONAME := libkiln.so.$(firstword $(subst ., ,$(VERSION)))
DIST := kiln-$(VERSION)
RTL_SOURCES = $(shell find rtl -name '*.v' -o -name '*.vh' -o -name '*.def')
FLOW_HELPERS := sw/scripts/need.sh sw/scripts/venv.sh sw/serial/rates.def

SLOW_TESTS += tests/install/test_install.sh tests/python/test_python.sh

.PHONY: install uninstall dist

all: $(BUILD)/libkiln.so $(BUILD)/kiln.pc $(BUILD)/kiln.1

$(BUILD)/libkiln.so: $(call objects,$(LIB_SOURCES))
	@echo "  LD  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME),--no-undefined $^ $(LIB_LIBS) -o $@
	@ln -sf libkiln.so $(BUILD)/$(SONAME)

$(BUILD)/kiln.pc: sw/install/kiln.pc.in include/kiln/base.h Makefile
	@mkdir -p $(@D)
	@sed 's/@VERSION@/$(VERSION)/; s/@LIBS@/$(LIB_LIBS)/' $< >$@

$(BUILD)/kiln.1: sw/install/kiln.1.in sw/install/man_page.sh $(BUILD)/kiln
	@sw/install/man_page.sh $(BUILD)/kiln $< >$@

# $(call install_tree,FILES,FOLDER) keeps each file's own path below FOLDER.
install_tree = for file in $(1); do install -Dpm 644 $$file "$(2)/$$file" || exit; done

# $(call install_simulation,SIMULATORS,FOLDER) adds what it takes to build any other simulator too.
install_simulation = mkdir -p "$(2)/lib/kiln" $(if $(1),&& install -m 644 $(1) "$(2)/lib/kiln") && \
	$(call install_tree,$(SIMULATOR_SOURCES) $(RTL_SOURCES),$(2)/share/kiln) && \
	chmod 755 "$(2)/share/kiln/sim/build.sh"

install: all ## install under PREFIX (/usr/local), staged in DESTDIR
	@install -Dm 755 $(BUILD)/kiln "$(STAGE)/bin/kiln"
	@install -Dm 644 $(BUILD)/libkiln.a "$(STAGE)/lib/libkiln.a"
	@install -m 644 $(BUILD)/libkiln.so "$(STAGE)/lib/libkiln.so.$(VERSION)"
	@ln -sf libkiln.so.$(VERSION) "$(STAGE)/lib/$(SONAME)"
	@ln -sf $(SONAME) "$(STAGE)/lib/libkiln.so"
	@install -Dm 644 $(BUILD)/kiln.pc "$(STAGE)/lib/pkgconfig/kiln.pc"
	@install -Dm 644 $(BUILD)/kiln.1 "$(STAGE)/share/man/man1/kiln.1"
	@$(call install_tree,$(wildcard include/kiln/*.h),$(STAGE))
	@$(call install_simulation,$(SIMULATORS),$(STAGE))
	@$(call install_tree,$(wildcard *.core constraints/*),$(STAGE)/share/kiln)
	@$(call install_tree,rtl/files.mk $(wildcard rtl/flow/*) $(FLOW_HELPERS),$(STAGE)/share/kiln)
	@cd "$(STAGE)/share/kiln" && chmod 755 rtl/*.sh rtl/flow/*.sh sw/scripts/*.sh
	@install -m 644 sw/install/flow.Makefile "$(STAGE)/share/kiln/Makefile"
	@install -Dpm 644 -t "$(STAGE)/share/kiln/driver" sw/driver/*.c
	@$(call install_tree,$(wildcard README.md) $(shell find docs -type f),$(STAGE)/share/doc/kiln)
	@echo "Installed Kiln $(VERSION) under $(STAGE)"

uninstall: ## remove what install put there
	cd "$(STAGE)" && rm -rf bin/kiln include/kiln lib/kiln lib/libkiln.a lib/libkiln.so* \
		lib/pkgconfig/kiln.pc share/kiln share/doc/kiln share/man/man1/kiln.1

dist: ## write the source tarball, build/kiln-VERSION.tar.gz
	@mkdir -p $(BUILD)
	@sw/install/tarball.sh $(DIST) $(BUILD)/$(DIST).tar.gz
	@echo "Wrote $(BUILD)/$(DIST).tar.gz"

# The Python package reads no files, so its library leaves out the readers, libzip and cJSON.
PYTHON_SOURCES := $(filter-out sw/io/% %/readmemh.c,$(LIB_SOURCES))

.PHONY: python-native wheel

# pip must work without Verilator, so this takes only the simulators that have been built.
.SECONDEXPANSION:
python-native: $(call objects,$(PYTHON_SOURCES)) $$(wildcard $$(SIMULATORS))
	@$(call install_simulation,$(filter %.so,$^),$$NATIVE)
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -s -Wl,--no-undefined $(filter %.o,$^) \
		$(filter-out -lcjson -lzip,$(LIB_LIBS)) -o "$$NATIVE/lib/libkiln.so"

wheel: simulators ## build the Python package's wheel, in build/wheel
	@$(NEED) python3 python3-pip
	@rm -rf $(BUILD)/wheel
	@MAKEFLAGS= python3 -m pip wheel --quiet --disable-pip-version-check --no-deps \
		--wheel-dir $(BUILD)/wheel ./sw/python
	@echo "Wrote" $(BUILD)/wheel/*.whl

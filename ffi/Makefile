# Builds and installs the C library.
#
#     make install [PREFIX=/usr/local] [LIBDIR=...] [INCLUDEDIR=...] [DOCDIR=...] [DESTDIR=...]
#     make uninstall     with the same settings
#     make jar jni       the Java binding and its glue, left in target/ffi/c
#     make header        after a change to src/
#
# For another machine, give TARGET (its Rust name), CC, LD and OBJCOPY on the command line.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DOCDIR ?= $(PREFIX)/share/doc/quorate
OBJCOPY ?= objcopy
CFLAGS ?= -O2
JAVA_HOME ?= $(shell java -XshowSettings:properties -version 2>&1 | sed -n 's/^ *java.home = //p')

# quorate.pc needs absolute paths, and with `make -C` a relative one is not where the user thinks.
$(foreach path,PREFIX LIBDIR INCLUDEDIR,$(if $(filter /%,$(firstword $($(path)))),, \
    $(error $(path) must be an absolute path, not "$($(path))")))

# It rises when a release breaks programs that were linked against the one before.
ABI := 0
VERSION := $(shell sed -n 's/^.define QUORATE_VERSION "\(.*\)"/\1/p' include/quorate.h)
FUNCTIONS := $(shell sed -n 's/.*extern "C" fn \(quorate_[a-z_]*\).*/\1/p' src/*.rs)

# Cargo runs at the top of the repository. Its folder is made relative, since make cannot take spaces.
# Under sudo there may be no cargo, and then what is already built is installed.
FOUND := $(shell cd .. && bash -c '. scripts/lib.sh && target_dir' 2>/dev/null | sed "s|^$$(pwd -P)/|../|")
TARGET :=
PROFILE := ffi
CARGO_OUT := $(or $(FOUND),../target)$(TARGET:%=/%)/$(PROFILE)
CARGO := $(if $(TARGET),scripts/cross $(TARGET),cargo)
RUST_LIBRARY := $(CARGO_OUT)/libquorate_ffi.a
OUT := $(CARGO_OUT)/c

JNI := libquorate_jni.so
SYSTEM := $(or $(TARGET),$(shell uname -s))
ifneq ($(findstring Darwin,$(SYSTEM))$(findstring apple,$(SYSTEM)),)
MACH_O := yes
SHARED := libquorate.dylib
SONAME := libquorate.$(ABI).dylib
JNI := libquorate_jni.dylib
JNI_FLAGS = -I"$(JAVA_HOME)/include" -I"$(JAVA_HOME)/include/darwin"
else ifneq ($(findstring android,$(SYSTEM)),)
# Android loads only names that end in .so, and from version 15 may have 16 KiB pages.
SHARED := libquorate.so
SONAME := $(SHARED)
SHARED_FLAGS := -Wl,-z,max-page-size=16384
JNI_FLAGS = -Wl,-soname,$(JNI)
else
SHARED := libquorate.so
SONAME := $(SHARED).$(ABI)
# For glibc before 2.34. The unwinder comes with the C compiler.
SYSTEM_LIBS := -lpthread
JNI_FLAGS = -I"$(JAVA_HOME)/include" -I"$(JAVA_HOME)/include/linux" '-Wl,-rpath,$$ORIGIN'
endif

.PHONY: all static jar jni install uninstall header FORCE
.DELETE_ON_ERROR:

all: static $(OUT)/$(SONAME)
static: $(OUT)/libquorate.a
jni: $(OUT)/$(JNI)

$(RUST_LIBRARY): $(if $(FOUND),FORCE)
	cd .. && $(CARGO) rustc -p quorate-ffi --lib --profile $(PROFILE) --crate-type staticlib

ifdef MACH_O
$(OUT)/libquorate.a: $(RUST_LIBRARY)
	mkdir -p $(OUT)
	cp $< $@

$(OUT)/$(SONAME): $(OUT)/libquorate.a FORCE
	$(CC) $(LDFLAGS) -dynamiclib -o $@ $< $(FUNCTIONS:%=-Wl,-u,_%) -Wl,-dead_strip \
	    '-Wl,-exported_symbol,_quorate_*' -install_name "$(LIBDIR)/$(SONAME)"
else
# Rust's archive has its runtime and copies of libm's functions, which would clash with those in an
# app. So it is linked into one object, with only what is used, in which only the header's names show.
$(OUT)/quorate.o: $(RUST_LIBRARY) Makefile
	mkdir -p $(OUT)
	@$(LD) -r --gc-sections $(FUNCTIONS:%=-u %) -o $@ $<
	$(OBJCOPY) --wildcard --keep-global-symbol='quorate_*' --strip-debug \
	    --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd $@

$(OUT)/libquorate.a: $(OUT)/quorate.o
	rm -f $@
	$(AR) rcs $@ $<

$(OUT)/$(SONAME): $(OUT)/quorate.o
	$(CC) $(LDFLAGS) -shared -o $@ $< -Wl,-soname,$(SONAME) $(SHARED_FLAGS) \
	    -Wl,--gc-sections,--as-needed,-z,defs,-z,relro,-z,now,-z,noexecstack $(SYSTEM_LIBS)
endif

$(OUT)/$(JNI): java/quorate_jni.c java/call.h include/quorate.h $(OUT)/$(SONAME)
	[ $(SONAME) = $(SHARED) ] || ln -sf $(SONAME) $(OUT)/$(SHARED)
	$(CC) -std=c99 -fPIC -Iinclude $(CFLAGS) $(JNI_FLAGS) $(LDFLAGS) $(SHARED_FLAGS) \
	    -shared -o $@ $< -L$(OUT) -lquorate

# Java 8, for Android. A later javac's note that this is old is not a fault in the code.
jar:
	rm -rf $(OUT)/classes
	mkdir -p $(OUT)/classes/META-INF/quorate
	cp NOTICES.txt $(OUT)/classes/META-INF/quorate
	javac --release 8 -Xlint:all,-options -Werror -g -d $(OUT)/classes -h $(OUT) java/src/quorate/*.java
	jar cf $(OUT)/quorate.jar -C $(OUT)/classes .

# install(1) replaces a file without writing into it, so programs that have it loaded run on.
install: all
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(DOCDIR)"
	install -m 644 NOTICES.txt "$(DESTDIR)$(DOCDIR)"
	install -m 644 include/quorate.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(OUT)/libquorate.a "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(OUT)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	[ $(SONAME) = $(SHARED) ] || ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
	{ printf '%s\n' "prefix=$(PREFIX)" "includedir=$(INCLUDEDIR)" "libdir=$(LIBDIR)" | sed 's/ /\\ /g'; \
	    sed 's/@VERSION@/$(VERSION)/; s/@SYSTEM_LIBS@/$(SYSTEM_LIBS)/' quorate.pc.in; } >$(OUT)/quorate.pc
	install -m 644 $(OUT)/quorate.pc "$(DESTDIR)$(LIBDIR)/pkgconfig"

uninstall:
	rm -f "$(DESTDIR)$(INCLUDEDIR)/quorate.h" "$(DESTDIR)$(DOCDIR)/NOTICES.txt" \
	    $(foreach file,libquorate.a $(SHARED) $(SONAME) pkgconfig/quorate.pc,"$(DESTDIR)$(LIBDIR)/$(file)")

header:
	cd .. && QUORATE_WRITE_HEADER=1 cargo test -p quorate-ffi --test header

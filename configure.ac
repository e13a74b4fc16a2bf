AC_PREREQ([2.70])
AC_INIT([bbpc], [0.2.0])
AC_CONFIG_SRCDIR([runtime/bbp.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
dnl The makefile needs GNU make, to find files by pattern.
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

dnl BBP_MISSING(WHAT, DEBIAN-PACKAGE) notes a dependency, so that one run names all that are absent.
AC_DEFUN([BBP_MISSING], [missing="$missing
  $1 (Debian package: $2)"])

dnl BBP_LIBRARY(NAME, HEADER, FUNCTION, DEBIAN-PACKAGE, [ELSE]) checks without adding to LIBS.
AC_DEFUN([BBP_LIBRARY], [
  found=no
  AC_CHECK_HEADER([$2], [AC_CHECK_LIB([$1], [$3], [found=yes], [], [-ldl -lm -pthread])], [],
                  [AC_INCLUDES_DEFAULT
#include <setjmp.h>
#include <stdarg.h>])
  AS_IF([test $found = no], [m4_default([$5], [BBP_MISSING([lib$1], [$4])])])])

missing=

# Tools. The tarball holds the generated scanner and parser; a git checkout does not.
AC_PROG_CC
ARFLAGS=cr
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_SED
AC_PROG_LEX([noyywrap])
AC_CHECK_PROG([BISON], [bison], [bison])
dnl Not `bison -y`, which rejects the directives of a pure parser.
AC_SUBST([YACC], ['bison -o y.tab.c'])
AS_IF([test ! -f "$srcdir/.tarball"], [
  AS_IF([test "$LEX" = :], [BBP_MISSING([flex], [flex])])
  AS_IF([test -z "$BISON"], [BBP_MISSING([bison], [bison])])])

# Libraries.
BBP_LIBRARY([tcc], [libtcc.h], [tcc_new], [libtcc-dev])
BBP_LIBRARY([expat], [expat.h], [XML_ParserCreate], [libexpat1-dev])
BBP_LIBRARY([minizip], [minizip/unzip.h], [unzOpen2_64], [libminizip-dev])
BBP_LIBRARY([z], [zlib.h], [inflate], [zlib1g-dev])
BBP_LIBRARY([cmocka], [cmocka.h], [_cmocka_run_group_tests], [libcmocka-dev],
            [AC_MSG_WARN([make check needs cmocka (Debian package: libcmocka-dev)])])

# bbpc and its solvers should run on a machine that has none of these, so bbpc links their archives,
# and carries them for its solvers.
AC_MSG_CHECKING([for the libraries' archives])
for name in minizip expat z; do
  archive=`$CC -print-file-name=lib$name.a`
  AS_IF([test -f "$archive"], [ARCHIVES="$ARCHIVES $archive"], [SHARED_LIBS="$SHARED_LIBS -l$name"])
done
AC_MSG_RESULT([${ARCHIVES:-none}])
AC_SUBST([ARCHIVES])
AC_SUBST([SHARED_LIBS])
AC_DEFINE_UNQUOTED([ARCHIVES], ["$ARCHIVES"], [The runtime's libraries that bbpc carries.])
AC_DEFINE_UNQUOTED([SHARED_LIBS], ["$SHARED_LIBS"], [How a solver links the others.])

AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--without-mpi], [leave out bbpc --mpi @<:@default: use Open MPI if found@:>@])],
  [], [with_mpi=check])
AC_ARG_VAR([MPICC], [Open MPI's compiler wrapper])
have_mpi=no
AS_IF([test "$with_mpi" != no], [
  AC_CHECK_PROGS([MPICC], [mpicc])
  AC_MSG_CHECKING([for Open MPI])
  AS_IF([test -n "$MPICC" && MPI_LIBS=`$MPICC --showme:link 2>/dev/null`], [
    MPI_CFLAGS=`$MPICC --showme:compile | $SED 's/-I/-isystem /g'`
    have_mpi=yes])
  AC_MSG_RESULT([$have_mpi])
  AS_CASE([$have_mpi,$with_mpi],
    [no,yes], [BBP_MISSING([Open MPI], [libopenmpi-dev])],
    [no,*], [AC_MSG_NOTICE([bbpc --mpi needs Open MPI (Debian package: libopenmpi-dev)])])])
AC_SUBST([MPI_CFLAGS])
AC_SUBST([MPI_LIBS])
AM_CONDITIONAL([HAVE_MPI], [test $have_mpi = yes])
AC_DEFINE_UNQUOTED([MPI_LIBS], ["$MPI_LIBS"], [How a solver links MPI; empty without it.])

AS_IF([test -n "$missing"], [AC_MSG_ERROR([these are missing:$missing])])

# Checks for developers.
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR_FLAGS=-Werror])
AC_SUBST([WERROR_FLAGS])

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers@<:@=LIST@:>@],
    [build bbpc, and the solvers that it builds, with sanitizers @<:@address,undefined@:>@])],
  [], [enable_sanitizers=no])
AS_IF([test "$enable_sanitizers" = yes], [enable_sanitizers=address,undefined])
AS_IF([test "$enable_sanitizers" != no],
  [SANITIZER_FLAGS="-fsanitize=$enable_sanitizers -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_SUBST([SANITIZER_FLAGS])
AC_DEFINE_UNQUOTED([SANITIZER_FLAGS], ["$SANITIZER_FLAGS"], [What libbbp was sanitized with.])
AC_DEFINE_UNQUOTED([BUILD_CC], ["$CC"], [The C compiler that built libbbp.])

AC_CONFIG_FILES([Makefile bbp.pc:runtime/bbp.pc.in
                 bbp-uninstalled.pc:runtime/bbp-uninstalled.pc.in])
AC_OUTPUT

#!/bin/sh
# Prints a C++ source file that contains the page, with its style sheet and scripts inlined. The page is written as an
# array of bytes, so that no text needs escaping.
set -eu
cd "$(dirname "$0")"

printf '#include "report/html_page.hpp"\n\nstd::string_view argosy::detail::html_page() {\n'
printf '  static const unsigned char bytes[] = {\n'
while IFS= read -r line; do
  case $line in
    *'/*STYLE*/'*) printf '%s' "${line%%/\**}"; cat page.css; printf '%s\n' "${line##*\*/}" ;;
    *'/*SCRIPT*/'*) printf '%s' "${line%%/\**}"; xargs cat <scripts.txt; printf '%s\n' "${line##*\*/}" ;;
    *) printf '%s\n' "$line" ;;
  esac
done <page.html | od -An -v -tx1 | sed 's/ \(..\)/0x\1,/g'
printf '  };\n  return {reinterpret_cast<const char*>(bytes), sizeof bytes};\n}\n'

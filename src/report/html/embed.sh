#!/bin/sh
# Prints the page, with its style and scripts inside, as a C++ source file. It holds bytes, so no text needs escaping.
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

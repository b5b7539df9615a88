# shellcheck shell=bash
# last_block LANGUAGE PAGE prints the page's last block of code in that language.
last_block() {
  awk -v fence="\`\`\`$1" '/^```/ { is_in = ($0 == fence); if (is_in) code = ""; next } is_in { code = code $0 "\n" } END { printf "%s", code }' "$2"
}

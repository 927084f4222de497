# Counts the instructions that ran, from the log of `qemu -d in_asm,exec,nochain`. That lists each
# block when it is translated, and names its address whenever it runs.
function trimmed(address) { sub(/^(0x)?0*/, "", address); sub(/:$/, "", address); return address }

/^IN:/ { block = "" }
/^0x/ { if (block == "") size[block = trimmed($1)] = 0; size[block]++ }
/^Trace/ { split($4, fields, "/"); total += size[trimmed(fields[2])] }
END { printf "%.0f\n", total }

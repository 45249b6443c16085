#!/bin/sh
# Stands in for a real tool, and fails on purpose. Usage: backup.sh CODEC NAME
# The other options come from the environment, where `cargo locarray exec` puts every factor.

count() { echo $#; }

# The bug: on this path the name is not quoted.
if [ "$LOCARRAY_FACTOR_ENCRYPT" = yes ] && [ "$(count $2)" != 1 ]; then
    echo "encrypt: expected one file" >&2
    exit 2
fi
echo "saved $2 with $1 at level $LOCARRAY_FACTOR_LEVEL"

# shellcheck shell=bash disable=SC2034 # The scripts that include this use its variables.
# Finds Java and the jars, in a clone or an unpacked archive. The caller has set $home.
if [ -f "${home:?}/pom.xml" ]; then built=$home/target; else built=$home; fi
if [ ! -f "$built/millrace-job.jar" ]; then
  echo "error: Millrace is not built. Run 'make build' in $home." >&2
  exit 1
fi
if ! java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java"); then
  echo "error: Java was not found. Install Java 17, or set JAVA_HOME." >&2
  exit 1
fi
classpath="$built/millrace-job.jar:$built/lib/flink/*:$built/lib/rpc/*"

# An archive of classes fits only the Java and the folder that it was made for.
archive=$built/classes-$(echo "$built $(readlink -f "$java" 2>/dev/null || echo "$java")" | cksum | cut -d ' ' -f 1).jsa

# A young generation of a fixed size keeps the heap near what is in use. A collector or a heap size of the user's own wins.
collector=(-XX:+UseParallelGC -Xmn160m)
case "${MILLRACE_OPTS:-} ${JAVA_TOOL_OPTIONS:-}" in
  *-XX:+Use*GC*) collector=() ;;
  *-Xm[nsx]* | *RAMPercentage* | *NewSize*) collector=(-XX:+UseParallelGC) ;;
esac

# demo_tool CLASS ARGUMENTS...: runs a class of the demo jar.
demo_tool() {
  "$java" "@$home/config/jvm.options" -XX:TieredStopAtLevel=1 -Dmillrace.log=/dev/null \
    -cp "$classpath:$built/lib/millrace-demo.jar" "dev.millrace.internal.demo.$1" "${@:2}"
}

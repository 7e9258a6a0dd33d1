# shellcheck shell=bash
# Shared by flink-cluster and flink-local. Only Flink is on the class path, so jobs load their classes as on a real cluster.
home=$(CDPATH='' cd "$(dirname "$0")/.." && pwd)
dir=${MILLRACE_CLUSTER_DIR:-$home/target/cluster}
case $dir in /*) ;; *) dir=$PWD/$dir ;; esac

fail() {
  echo "error: $*" >&2
  exit 1
}

# flink_java LOG_NAME ARGS...
flink_java() {
  # Pekko ends a process whose network has not started within 10 s, and Flink's pekko.startup-timeout does not reach that setting.
  # shellcheck disable=SC2086 # MILLRACE_OPTS holds several words.
  exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:+UseParallelGC -Dpekko.remote.classic.startup-timeout=5m ${MILLRACE_OPTS:-} \
    --add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED \
    "-Dlog4j.configuration=file:$home/config/flink-log4j.properties" "-Dlog.file=$dir/log/$1.log" \
    -cp "${MILLRACE_CLUSTER_LIB:-$home/target/lib/flink}/*" "${@:2}"
}

# Whether a pid file names a living process of this cluster: the system may have given the number to another.
running() {
  [ -f "$dir/$1.pid" ] || return 1
  case $(ps -ww -o args= -p "$(cat "$dir/$1.pid")" 2>/dev/null) in
    *"-Dlog.file=$dir/log/$1.log"*) return 0 ;;
    *) return 1 ;;
  esac
}

# Sourced by run and bench: builds this module if its sources have changed, and sets $root and $java.
root=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
stamp=$root/fi-studies/target/built
if [[ ! -f $stamp || -n $(find "$root/pom.xml" "$root"/fi-*/pom.xml "$root"/fi-*/src/main -newer "$stamp" -print -quit) ]]; then
  echo "Building fi-studies..." >&2
  (cd "$root" && mvn -B -q -Dquick -Dmaven.test.skip -pl fi-studies -am package) >&2
  touch "$stamp"
fi
# shellcheck disable=SC2206 # JAVA_OPTS holds several words.
java=("${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:+UseParallelGC -Dguice_bytecode_gen_option=DISABLED ${JAVA_OPTS:-}
  -cp "$root/fi-studies/target/classes:$(<"$root/fi-studies/target/classpath.txt")")

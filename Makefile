MVN ?= mvn -B -ntp
JAR := target/millrace-job.jar

.PHONY: data dist bench bench-sklearn build quick test chaos demo format docs example cluster-up cluster-down clean

build: $(JAR)

$(JAR): pom.xml $(shell find src/main src/demo config/licenses)
	$(MVN) -q -Dmaven.test.skip=true package
	@touch $@
	@bin/share-classes

# Formatter check, linter, type checks, unit tests, and the tests with real processes.
# The type checks run in the compiler, so nothing may count as already compiled.
test:
	bin/check-python
	rm -rf target/classes target/test-classes target/maven-status target/*-reports
	$(MVN) -Pchecks verify -DexcludedGroups=long
	@bin/list-skipped

quick:
	$(MVN) -q test -DexcludedGroups=slow,long

# Downloads the public data that some tests and pages use. See docs/data.md.
data:
	@python3 -B bench/download_data.py

dist: build
	@bin/make-dist

demo: build
	@bin/demo

format:
	$(MVN) -q spotless:apply

cluster-up: build
	@bin/flink-cluster up

cluster-down:
	@bin/flink-cluster down

clean: cluster-down
	rm -rf target

# Rewrites the stage reference, the code that the docs take from examples/, and the list of the API.
docs:
	$(MVN) -q test -Dtest=DocsTest,ApiTest -Dupdate=true

# make example NAME=TextPipeline
example: build
	@bin/example $(NAME)

# The long forms of ChaosIT and SaslIT, and the tests with each supported Flink, lost brokers, ZooKeeper, RocksDB, Apicurio, HDFS,
# Spark and Flink's own formats: make chaos SEED=2
chaos:
	$(MVN) test -Dgroups=long
	$(MVN) -Pchaos verify -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false -Dit.test='ChaosIT,SaslIT,*Chaos' \
		-Dsasl.mechanisms=OAUTHBEARER,SCRAM-SHA-512 -Dchaos.messages=200000 -Dchaos.seed=$(or $(SEED),1)

# make bench ONLY="long drain"
bench: build
	@$(MVN) -q test-compile
	@python3 -B bench/main.py $(ONLY)

bench-sklearn:
	@$(MVN) -q test-compile dependency:build-classpath -Dmdep.outputFile=target/test.classpath
	@"$${JAVA_HOME:+$$JAVA_HOME/bin/}java" -XX:+UseSerialGC -XX:+UseTransparentHugePages -cp "target/test-classes:target/classes:$$(cat target/test.classpath)" \
		dev.millrace.python.SklearnBenchmark

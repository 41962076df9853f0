<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.kindred</groupId>
  <artifactId>kindred</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <name>Kindred</name>
  <description>The FHIR service for a patient's family.</description>

  <modules>
    <module>tools/definitions</module>
    <module>libs/fhir</module>
    <module>libs/api</module>
    <module>libs/pedigree</module>
    <module>deploy/launcher</module>
    <module>tools/dev</module>
    <module>tests/support</module>
    <module>libs/http</module>
    <module>libs/store</module>
    <module>fmh-service</module>
    <module>relatedperson-service</module>
    <module>gateway/page</module>
    <module>gateway</module>
    <module>tools/openapi</module>
    <module>deploy/release</module>
    <module>tests/fuzz</module>
    <module>tests/conformance</module>
    <module>tests/system</module>
    <module>tools/benchmarks</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <quarkus.version>3.33.2</quarkus.version>
    <!-- Later releases of HAPI pull in Kotlin through OkHttp. -->
    <hapi.version>8.8.1</hapi.version>
    <!-- The last releases of these two that run on JDK 17. -->
    <error-prone.version>2.42.0</error-prone.version>
    <google-java-format.version>1.28.0</google-java-format.version>
    <nullaway.version>0.13.2</nullaway.version>
    <nullaway.level>WARN</nullaway.level>
    <kindred.native>false</kindred.native>
    <!-- Quarkus adds to this for its tests. -->
    <argLine/>
    <!-- Public test files. Tests that read them skip when the folder is absent. -->
    <kindred.shared>${maven.multiModuleProjectDirectory}/../shared</kindred.shared>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.quarkus</groupId>
        <artifactId>quarkus-bom</artifactId>
        <version>${quarkus.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>org.assertj</groupId>
        <artifactId>assertj-core</artifactId>
        <version>3.27.7</version>
      </dependency>
      <dependency>
        <groupId>com.tngtech.archunit</groupId>
        <artifactId>archunit</artifactId>
        <version>1.4.1</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.14.1</version>
          <configuration>
            <parameters>true</parameters>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.4</version>
          <configuration>
            <argLine>@{argLine} -Xmx1g -XX:+UseSerialGC -XX:TieredStopAtLevel=1</argLine>
            <systemPropertyVariables>
              <kindred.root>${maven.multiModuleProjectDirectory}</kindred.root>
              <kindred.shared>${kindred.shared}</kindred.shared>
              <kindred.native>${kindred.native}</kindred.native>
            </systemPropertyVariables>
          </configuration>
        </plugin>
        <plugin>
          <groupId>io.quarkus</groupId>
          <artifactId>quarkus-maven-plugin</artifactId>
          <version>${quarkus.version}</version>
          <configuration>
            <!-- Only quarkus:dev reads these. -->
            <jvmArgs>-Xmx1g -Dvertx.disableURIValidation=true -Dkindred.loopback-only=true -DKINDRED_SHUTDOWN_DELAY=0s -DKINDRED_JSON_LOGS=false ${dev.arguments}</jvmArgs>
            <warnIfBuildGoalMissing>false</warnIfBuildGoalMissing>
          </configuration>
          <executions>
            <execution>
              <goals>
                <goal>build</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.0.0</version>
          <configuration>
            <java>
              <googleJavaFormat>
                <version>${google-java-format.version}</version>
              </googleJavaFormat>
              <toggleOffOn/>
            </java>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <id>toolchain-and-no-kotlin</id>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <requireJavaVersion>
                  <version>[17,)</version>
                </requireJavaVersion>
                <requireMavenVersion>
                  <version>[3.8,)</version>
                </requireMavenVersion>
                <bannedDependencies>
                  <message>Kindred has no Kotlin, not even transitively.</message>
                  <excludes>
                    <exclude>org.jetbrains.kotlin</exclude>
                    <exclude>org.jetbrains.kotlinx</exclude>
                  </excludes>
                </bannedDependencies>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- Builds the three applications as native executables too, and tests those. -->
      <id>native</id>
      <properties>
        <quarkus.native.enabled>true</quarkus.native.enabled>
        <quarkus.native.native-image-xmx>8g</quarkus.native.native-image-xmx>
        <kindred.native>true</kindred.native>
      </properties>
    </profile>
    <profile>
      <!-- The generated Java client, which only the system tests use. -Dquick leaves it out. -->
      <id>clients</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <modules>
        <module>tests/clients/java</module>
      </modules>
    </profile>
    <profile>
      <!-- The formatter, the linter and the nullness checker. -Dquick leaves them out. -->
      <id>checks</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <properties>
        <!-- Records carry bodies as byte arrays to save copies, and are never compared. -->
        <error-prone.flags>-Xplugin:ErrorProne -Xep:ArrayRecordComponent:OFF -XepDisableWarningsInGeneratedCode -XepExcludedPaths:.*/target/.* -XepOpt:NullAway:AnnotatedPackages=dev.kindred</error-prone.flags>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <failOnWarning>true</failOnWarning>
              <compilerArgs>
                <arg>-Xlint:rawtypes,unchecked,deprecation</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
              </compilerArgs>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>${error-prone.version}</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>${nullaway.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${error-prone.flags} -Xep:NullAway:${nullaway.level}</arg>
                  </compilerArgs>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${error-prone.flags} -Xep:NullAway:OFF</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <executions>
              <execution>
                <phase>validate</phase>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>

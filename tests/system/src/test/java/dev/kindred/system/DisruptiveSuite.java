package dev.kindred.system;

import org.junit.platform.suite.api.IncludeClassNamePatterns;
import org.junit.platform.suite.api.SelectPackages;
import org.junit.platform.suite.api.Suite;

/** The tests that start, stop and wait for processes. They run beside the {@link ApiSuite}. */
@Suite
@SelectPackages("dev.kindred.system")
@IncludeClassNamePatterns(DisruptiveSuite.CLASSES)
class DisruptiveSuite {
  static final String CLASSES =
      ".*\\.((faults|kubernetes|launcher|operations|upgrade)\\.(?!Backup)\\w+|TransactionKills)IT";
}

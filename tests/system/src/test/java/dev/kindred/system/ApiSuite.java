package dev.kindred.system;

import org.junit.platform.suite.api.ExcludeClassNamePatterns;
import org.junit.platform.suite.api.IncludeClassNamePatterns;
import org.junit.platform.suite.api.SelectPackages;
import org.junit.platform.suite.api.Suite;

/** Every test that is not in the {@link DisruptiveSuite}. */
@Suite
@SelectPackages("dev.kindred.system")
@IncludeClassNamePatterns(".*IT")
@ExcludeClassNamePatterns(DisruptiveSuite.CLASSES)
class ApiSuite {}

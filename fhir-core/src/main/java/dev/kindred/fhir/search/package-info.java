@NullMarked
package dev.kindred.fhir.search;

import org.jspecify.annotations.NullMarked;

@NullMarked
package dev.kindred.fhir.capability;

import org.jspecify.annotations.NullMarked;

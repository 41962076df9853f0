@NullMarked
package dev.kindred.fhir.rest;

import org.jspecify.annotations.NullMarked;

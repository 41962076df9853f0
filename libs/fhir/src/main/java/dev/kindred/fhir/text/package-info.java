/** Turns bytes into text, and text into dates. */
package dev.kindred.fhir.text;

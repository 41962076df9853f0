/** Joins the services' parts of {@code $family-history} and {@code $pedigree}. */
package dev.kindred.gateway.family;

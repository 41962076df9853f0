/** JSON Patch and FHIRPath Patch. */
package dev.kindred.api.patch;

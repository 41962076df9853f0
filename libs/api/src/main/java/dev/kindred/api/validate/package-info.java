/** {@code $validate} and {@code $redact}. */
package dev.kindred.api.validate;

/** Has both services carry out {@code $erase}. */
package dev.kindred.gateway.erase;

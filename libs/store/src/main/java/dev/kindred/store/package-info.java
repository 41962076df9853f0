/** What makes a service out of this library. */
package dev.kindred.store;

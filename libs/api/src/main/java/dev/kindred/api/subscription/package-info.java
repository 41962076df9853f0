/**
 * Topic-based Subscriptions, in R5 and as backported to R4 and R4B: their terms, and notifications.
 */
@NullMarked
package dev.kindred.api.subscription;

import org.jspecify.annotations.NullMarked;

/** Each service's part of subscriptions: their events, as it finds them in its change log. */
@NullMarked
package dev.kindred.store.subscription;

import org.jspecify.annotations.NullMarked;

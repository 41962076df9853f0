/** Delivers the notifications of subscriptions, which only the gateway may send out. */
@NullMarked
package dev.kindred.gateway.subscription;

import org.jspecify.annotations.NullMarked;

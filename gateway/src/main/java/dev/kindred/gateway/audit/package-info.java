/** Merges the services' audit trails, and has the gateway's own refusals recorded. */
package dev.kindred.gateway.audit;

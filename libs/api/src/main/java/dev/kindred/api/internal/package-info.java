/** The protocol between the gateway and the services: its paths, headers and messages. */
package dev.kindred.api.internal;

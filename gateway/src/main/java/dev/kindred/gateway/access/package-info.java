/** Tells browsers and apps how they may call: CORS and SMART's discovery. */
package dev.kindred.gateway.access;

package dev.kindred.store.rest;

import dev.kindred.http.InteractionHandlers;

/** Handlers that answer for a FamilyHistory, in place of those of the List that stores it. */
public interface Dstu1Handlers extends InteractionHandlers<Call> {}

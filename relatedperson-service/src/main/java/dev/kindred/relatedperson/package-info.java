/** The service for RelatedPerson and Patient. */
package dev.kindred.relatedperson;

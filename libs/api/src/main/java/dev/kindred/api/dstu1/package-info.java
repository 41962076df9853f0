/** The search of DSTU1's FamilyHistory. */
package dev.kindred.api.dstu1;

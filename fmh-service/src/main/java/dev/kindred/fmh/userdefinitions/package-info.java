/** The API for users' search parameters, profiles and terminology. */
package dev.kindred.fmh.userdefinitions;

/**
 * What counts as a secret, for logs and the console alike. Not API: it may change in any release.
 */
@NullMarked
package dev.plinth.internal.masking;

import org.jspecify.annotations.NullMarked;

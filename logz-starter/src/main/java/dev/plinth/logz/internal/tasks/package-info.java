/** The request context on Spring's executors. Not API. */
@NullMarked
package dev.plinth.logz.internal.tasks;

import org.jspecify.annotations.NullMarked;

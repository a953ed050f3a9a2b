/** What the servlet API cannot say or do, and so differs by container. Not API. */
@NullMarked
package dev.plinth.httpmw.internal.container;

import org.jspecify.annotations.NullMarked;

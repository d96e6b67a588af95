/** Fractional imputation, survey designs and replicate weights on a Spark Dataset. */
@NullMarked
package io.fracimp.spark;

import org.jspecify.annotations.NullMarked;

package io.fracimp.core;

import java.io.Serializable;

/** A job key that a plugin reads, with one line on its meaning and default. Immutable. */
public record Option(String key, String summary) implements Serializable {}

package io.fracimp.core;

/** The input is valid but cannot be estimated, as when a fit does not converge. */
public final class EstimationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception from a message that names the model or estimate and the cause. */
  public EstimationException(String message) {
    super(message);
  }

  /** Creates the exception from a message and its cause. */
  public EstimationException(String message, Throwable cause) {
    super(message, cause);
  }
}

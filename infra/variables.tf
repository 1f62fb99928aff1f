variable "bucket" {
  description = "Name of the bucket to create. radcore publishes at its root."
  type        = string

  validation {
    # A dot in the name breaks HTTPS to the bucket's own host name.
    condition     = can(regex("^[a-z0-9][a-z0-9-]{1,61}[a-z0-9]$", var.bucket))
    error_message = "Use 3 to 63 lower-case letters, digits and hyphens."
  }
}

variable "region" {
  description = "AWS region of the bucket."
  type        = string
  default     = "sa-east-1"
}

variable "public_read" {
  description = "Let anyone read latest.json, catalog.json and releases/. work/ stays private."
  type        = bool
  default     = false
}

variable "cors_origins" {
  description = "Web origins whose pages may read the bucket. An empty list allows none."
  type        = list(string)
  default     = ["*"]
}

variable "undelete_days" {
  description = "Days for which a deleted or overwritten object outside work/ can be restored."
  type        = number
  default     = 14
}

variable "writer_roles" {
  description = "Names of existing IAM roles that get the writer's policy."
  type        = set(string)
  default     = []
}

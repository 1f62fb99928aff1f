# Plain values that need no provider, so that the tests can evaluate them offline.
locals {
  arn       = "arn:aws:s3:::${var.bucket}"
  published = ["latest.json", "catalog.json", "releases/*"]

  writer_policy = {
    Version = "2012-10-17"
    Statement = [
      {
        Sid      = "List"
        Effect   = "Allow"
        Action   = ["s3:ListBucket"]
        Resource = [local.arn]
      },
      {
        Sid      = "ReadAndWrite"
        Effect   = "Allow"
        Action   = ["s3:GetObject", "s3:PutObject", "s3:AbortMultipartUpload", "s3:ListMultipartUploadParts"]
        Resource = [for key in concat(local.published, ["work/*"]) : "${local.arn}/${key}"]
      },
      {
        Sid      = "Prune"
        Effect   = "Allow"
        Action   = ["s3:DeleteObject"]
        Resource = ["${local.arn}/releases/*", "${local.arn}/work/*"]
      },
    ]
  }

  only_https = {
    Sid       = "OnlyHttps"
    Effect    = "Deny"
    Principal = "*"
    Action    = ["s3:*"]
    Resource  = [local.arn, "${local.arn}/*"]
    Condition = { Bool = { "aws:SecureTransport" = "false" } }
  }

  public_statements = [
    {
      Sid       = "ReadReleases"
      Effect    = "Allow"
      Principal = "*"
      Action    = ["s3:GetObject"]
      Resource  = [for key in local.published : "${local.arn}/${key}"]
    },
    {
      # Without this, S3 answers 403 instead of 404 for a chunk that was left out as empty.
      Sid       = "ListReleases"
      Effect    = "Allow"
      Principal = "*"
      Action    = ["s3:ListBucket"]
      Resource  = [local.arn]
      Condition = { StringLike = { "s3:prefix" = local.published } }
    },
  ]

  bucket_policy = {
    Version = "2012-10-17"
    Statement = concat(
      [local.only_https],
      [for statement in local.public_statements : statement if var.public_read],
    )
  }
}

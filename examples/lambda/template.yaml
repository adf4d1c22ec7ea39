AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Converts uploaded CSV files to Parquet, and answers queries over them

Globals:
  Function:
    CodeUri: function.zip
    Runtime: nodejs22.x
    Architectures: [x86_64]
    MemorySize: 512
    Environment:
      Variables:
        OUTPUT_BUCKET: !Ref Tables

Resources:
  Uploads:
    Type: AWS::S3::Bucket
    Properties:
      BucketName: !Sub "${AWS::StackName}-uploads-${AWS::AccountId}"

  Tables:
    Type: AWS::S3::Bucket
    Properties:
      LifecycleConfiguration:
        Rules:
          - Status: Enabled
            AbortIncompleteMultipartUpload:
              DaysAfterInitiation: 1

  Convert:
    Type: AWS::Serverless::Function
    Properties:
      Handler: convert.handler
      Timeout: 900
      Policies:
        # By name, since a reference to the bucket that triggers the function would be circular.
        - S3ReadPolicy:
            BucketName: !Sub "${AWS::StackName}-uploads-${AWS::AccountId}"
        - S3CrudPolicy:
            BucketName: !Ref Tables
        - Statement:
            - Effect: Allow
              Action: s3:AbortMultipartUpload
              Resource: !Sub "${Tables.Arn}/*"
      Events:
        Upload:
          Type: S3
          Properties:
            Bucket: !Ref Uploads
            Events: s3:ObjectCreated:*
            Filter:
              S3Key:
                Rules:
                  - Name: suffix
                    Value: .csv

  Query:
    Type: AWS::Serverless::Function
    Properties:
      Handler: query.handler
      Timeout: 30
      FunctionUrlConfig:
        AuthType: AWS_IAM
      Policies:
        - S3ReadPolicy:
            BucketName: !Ref Tables

Outputs:
  UploadBucket:
    Value: !Ref Uploads
  QueryEndpoint:
    Value: !GetAtt QueryUrl.FunctionUrl
